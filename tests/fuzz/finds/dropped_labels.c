int a(void) { if (0 && ({ l: 1; })) return 1; goto l; }
void b(void *p) { sizeof(&&l); goto *p; }
void c(int x) { switch (x) { sizeof(({ case 1: 1; })); } }
