/* With no main, exported functions may be called with anything. */
static int table[4];

static int helper(int i) { return table[i]; } // certified: out-of-bounds

int exported(int i) { return table[i]; } // open: out-of-bounds

int guarded(int i) { return i >= 0 && i < 4 ? helper(i) | exported(i) : 0; }
