struct __attribute__((pack)) s { char c; int i; } x;
