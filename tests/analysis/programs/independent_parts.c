/* No main: entries that share no variable by name may still affect each other. */
static int named, pointed_at, set_by_callback, handed_out, apart;
static int *alias = &pointed_at;
static const int table[4] = {1, 2, 3, 4};

void set_named(void) { named = 9; }
int use_named(void) { return table[named]; } // bug: out-of-bounds

void set_through_alias(void) { *alias = 9; }
int use_pointed_at(void) { return table[pointed_at]; } // bug: out-of-bounds

typedef void (*callback)(void);
static void set_later(void) { set_by_callback = 9; }
static callback pick(void) { return set_later; }
callback give_callback(void) { return pick(); }
int use_set_by_callback(void) { return table[set_by_callback]; } // bug: out-of-bounds

int *give_address(void) { return &handed_out; }
int use_handed_out(void) { return table[handed_out]; } // bug: out-of-bounds

void set_apart(void) { apart = 3; }
int use_apart(void) { return table[apart]; }
