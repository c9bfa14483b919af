from analysis.expectations import analyze


def test_statics_of_one_name_get_requirements_of_their_own(tmp_path):
    source = tmp_path / "alike.c"
    source.write_text(
        "static char bytes[16];\n"
        "static void low(void) { static unsigned n; bytes[n++] = 1; }\n"
        "static void high(void) { static int n; bytes[n++ - 32] = 1; }\n"
        "static void both(void) { low(); high(); }\n"
        "int main(void) { return 0; }\n"
    )
    (both,) = [each for each in analyze(source, uncalled=True).functions if each.name == "both"]
    assert {"low.n <= 15", "32 <= high.n"} <= set(both.requires)
