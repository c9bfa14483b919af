#define JOIN(a, b) a ## b
int f(int a) { return a \u002b JOIN(x\u0000, \ud800); }
