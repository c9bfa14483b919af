/* C23. Each assertion must hold in the IR. */
#include <assert.h>

constexpr int COUNT = 1'000 / 0b100'0000;
enum level : unsigned char { LOW, HIGH = 255 };
static_assert(sizeof(enum level) == 1 && alignof(char) == 1);
[[nodiscard, gnu::pure]] static bool is_set(int *pointer, [[maybe_unused]] int) { return pointer != nullptr; }

int main()
{
    alignas(16) int table[COUNT] = {};
    auto last = &table[COUNT - 1];
    const long fixed = 1;
    typeof_unqual(fixed) loose = fixed;
    loose++;
    switch (*last) {
    case 0:
        int late = u8'a';
        assert(late == 97 && loose == 2);
        [[fallthrough]];
    default:
    }
    assert(sizeof table == 15 * sizeof(int) && is_set(last, 0) == true);
}
