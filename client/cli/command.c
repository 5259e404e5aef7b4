#include "client/cli/command.h"

#define FILE_OR_FOLDER                                                                             \
    "The file to write, whose ending sets the container; a folder for a folder of images; or - "   \
    "for standard output."

static const Command COMMANDS[] = {
    {"bake", KIND_BAKE, "INPUT... -o OUT",
     "Bake images to a texture with mips, or a folder to a folder.", OUTPUT_NEEDED, FILE_OR_FOLDER},
    {"sat", KIND_SAT, "INPUT... -o OUT", "Make a summed-area table.", OUTPUT_NEEDED,
     FILE_OR_FOLDER},
    {"noise", KIND_NOISE, "--size WxH -o OUT", "Make a procedural texture.", OUTPUT_NEEDED,
     "The file to write, whose ending sets the container; or - for standard output."},
    {"derive", KIND_DERIVE, "KIND INPUT -o OUT",
     "Make a normal, slope, cone, horizon, ao or sdf map from heights or a mask.", OUTPUT_NEEDED,
     FILE_OR_FOLDER},
    {"env", KIND_ENV, "INPUT... -o OUT",
     "Turn an environment map into a cube or another layout, and prefilter it.", OUTPUT_NEEDED,
     FILE_OR_FOLDER},
    {"atlas", KIND_ATLAS, "INPUT... -o OUT", "Pack images, or folders of them, into one texture.",
     OUTPUT_NEEDED,
     "The file to write, whose ending sets the container. The rectangles go beside it, with .json "
     "added to its name."},
    {"batch", KIND_COUNT, "MANIFEST.json",
     "Run those of a manifest's jobs that are not up to date.", OUTPUT_OPTIONAL,
     "The folder that outputs start from. Default: the manifest's."},
    {"compare", KIND_COMPARE, "SOURCE... BAKED", "Measure how far a texture is from its source.",
     OUTPUT_OPTIONAL, "A PNG file to show the differences in."},
    {"preview", KIND_PREVIEW, "FILE -o OUT.png",
     "Draw a texture as a sheet of its levels, or in a scene.", OUTPUT_NEEDED,
     "The PNG file to write; a folder for a folder of textures; or - for standard output."},
    {"info", KIND_INFO, "FILE", "Describe a texture or an image.", OUTPUT_NONE, NULL},
    {"status", KIND_STATUS, "", "Show a daemon's devices, queue and cache.", OUTPUT_NONE, NULL},
};

const OwnFlag FLAGS[FLAG_COUNT] = {
    [FLAG_OUTPUT] = {"output", "o", "OUT", SCOPE_OUTPUT, NULL},
    [FLAG_TARGET] = {"target", NULL, "NAME", SCOPE_BATCH,
                     "Only this target; it may be given again. Default: all."},
    [FLAG_SCHEMA] = {"schema", NULL, NULL, SCOPE_BATCH, "Print the JSON Schema of manifests."},
    [FLAG_DRY_RUN] = {"dry-run", NULL, NULL, SCOPE_OUTPUT,
                      "List the outputs that are stale, and why; write none."},
    [FLAG_FORCE] = {"force", NULL, NULL, SCOPE_OUTPUT,
                    "Also write the outputs that are up to date."},
    [FLAG_CHECK] = {"check", NULL, NULL, SCOPE_OUTPUT,
                    "As --dry-run, and exit with status 1 if any is stale."},
    [FLAG_WATCH] = {"watch", NULL, NULL, SCOPE_OUTPUT,
                    "Run again whenever a file changes, until interrupted."},
    [FLAG_DEPFILE] = {"depfile", NULL, "FILE", SCOPE_OUTPUT,
                      "Write what the outputs depend on, for ninja or make."},
    [FLAG_STAMP] = {"stamp", NULL, "FILE", SCOPE_OUTPUT,
                    "Touch this file if all went well. It is then the depfile's one target."},
    [FLAG_JUNIT] = {"junit", NULL, "FILE", SCOPE_OUTPUT, "Write each job's outcome as JUnit XML."},
    [FLAG_REPORT] = {"report", NULL, "DIR", SCOPE_OUTPUT,
                     "Write DIR/index.html, with each texture's thumbnail, size and PSNR, and the "
                     "worst first."},
    [FLAG_SERVER] = {"server", NULL, "ADDRESS", SCOPE_CLIENT,
                     "The daemon: unix:PATH, tcp://HOST:PORT or tls://HOST:PORT. The default is "
                     "KILN_SERVER, or "
                     "else none, which starts a private one."},
    [FLAG_TOKEN_FILE] = {"token-file", NULL, "FILE", SCOPE_CLIENT,
                         "The token for a TCP or TLS daemon. Default: KILN_TOKEN_FILE."},
    [FLAG_CA_FILE] = {"ca-file", NULL, "FILE", SCOPE_CLIENT,
                      "Certificates to trust. Default: KILN_CA_FILE, or the system's."},
    [FLAG_ALLOW_PLAIN_TCP] = {"allow-plain-tcp", NULL, NULL, SCOPE_CLIENT,
                              "Use tcp:// beyond loopback, where others can read the token."},
    [FLAG_RECONNECT] = {"reconnect", NULL, "SECONDS", SCOPE_CLIENT,
                        "How long to keep trying for a daemon that has gone. Default: 30."},
    [FLAG_TIMEOUT] = {"timeout", NULL, "SECONDS", SCOPE_CLIENT,
                      "How long a daemon may be silent. Default: 60."},
    [FLAG_THREADS] = {"threads", NULL, "N", SCOPE_CLIENT,
                      "Threads of the private daemon. Default: one a core."},
    [FLAG_JSON] = {"json", NULL, NULL, SCOPE_ALL, "Print each job's report as one line of JSON."},
    [FLAG_HELP] = {"help", "h", NULL, SCOPE_ALL, "Show this text."},
    [FLAG_VERSION] = {"version", NULL, NULL, SCOPE_ALL, "Show the version."},
};

const Command *command_at(size_t index) {
    return index < sizeof COMMANDS / sizeof *COMMANDS ? &COMMANDS[index] : NULL;
}

uint32_t command_kinds(const Command *command) {
    return command->kind == KIND_COUNT ? (1U << KIND_COUNT) - 1 : 1U << command->kind;
}

bool command_takes_flag(const Command *command, FlagId flag) {
    switch (FLAGS[flag].scope) {
    case SCOPE_OUTPUT:
        return command && command->output != OUTPUT_NONE;
    case SCOPE_BATCH:
        return command && command->kind == KIND_COUNT;
    default:
        return true;
    }
}
