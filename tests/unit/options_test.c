#include "tests/unit/unit.h"

#include "kernels/kernel.h"
#include "proto/memory.h"
#include "proto/options.h"

static Options bake_options(void) {
    Options options;
    options_init(&options, KIND_BAKE);
    return options;
}

TEST(defaults_are_those_of_the_manual) {
    const Options options = bake_options();
    assert_null(options_format(&options));
    assert_int_equal(options_get(&options, OPTION_QUALITY), QUALITY_NORMAL);
    assert_int_equal(options_get(&options, OPTION_USAGE), USAGE_COLOR);
    assert_int_equal(options_get(&options, OPTION_FILTER), FILTER_KAISER);
    assert_int_equal(options_get(&options, OPTION_MIPS), 0);
    assert_int_equal(options_get(&options, OPTION_BACKEND), BACKEND_AUTO);
}

TEST(every_default_and_choice_in_the_table_parses) {
    for (JobKind kind = 0; kind < KIND_COUNT; kind++) {
        for (OptionId id = 0; id < OPTION_COUNT; id++) {
            const OptionInfo *info = option_info(id);
            Options options;
            Error error;
            options_init(&options, kind);
            const bool applies = option_applies(id, kind);
            assert_int_equal(options_set(&options, info->name, info->fallback, &error), applies);
            for (size_t i = 0; applies && option_choice(id, i); i++) {
                assert_true(options_set(&options, info->name, option_choice(id, i), &error));
                assert_int_equal(options_get(&options, id), i);
            }
        }
    }
}

TEST(a_lone_value_stands_for_every_axis) {
    Options options = bake_options();
    Error error;
    assert_true(options_set(&options, "wrap", "Mirror", &error));
    assert_int_equal(options.values[OPTION_WRAP].axes[1], WRAP_MODE_MIRROR);
    assert_true(options_set(&options, "wrap", "repeat,clamp", &error));
    assert_int_equal(options.values[OPTION_WRAP].axes[0], WRAP_MODE_REPEAT);
    assert_int_equal(options.values[OPTION_WRAP].axes[1], WRAP_MODE_CLAMP);
}

TEST(bad_values_are_refused_and_change_nothing) {
    static const char *const CASES[][2] = {
        {"mips", "0"},      {"mips", "17"},      {"mips", "3x"},
        {"mips", " 3"},     {"mips", ""},        {"mips", "99999999999999999999"},
        {"mips", "2,2"},    {"wrap", "repeat,"}, {"wrap", "clamp,clamp,clamp,clamp"},
        {"format", "bc7 "}, {"filter", "0"},     {"colour", "red"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Options options = bake_options();
        Error error;
        assert_false(options_set(&options, CASES[i][0], CASES[i][1], &error));
        assert_int_equal(error.code, ERROR_USAGE);
        assert_contains(error.message, CASES[i][0]);
        for (OptionId id = 0; id < OPTION_COUNT; id++) {
            assert_false(options.values[id].given);
        }
    }
}

TEST(every_block_format_names_a_kernel) {
    for (size_t i = 0; format_at(i); i++) {
        const Format *format = format_at(i);
        KernelId kernel = KERNEL_COUNT;
        assert_int_equal(format->block_width > 1,
                         format->kernel && kernel_find(format->kernel, &kernel));
        assert_ptr_equal(format_from_vulkan(format->vulkan.linear), format);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_are_those_of_the_manual),
        cmocka_unit_test(every_default_and_choice_in_the_table_parses),
        cmocka_unit_test(a_lone_value_stands_for_every_axis),
        cmocka_unit_test(bad_values_are_refused_and_change_nothing),
        cmocka_unit_test(every_block_format_names_a_kernel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
