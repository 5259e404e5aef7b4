/* The header of a submit or a lookup, and then the job itself if it is small. */
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/jobs.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Error error;
    run_header(json_parse_object((const char *)data, size, ERROR_PROTOCOL, &error));
    return 0;
}
