proto_base_sources = files('error.c', 'memory.c')
proto_base = declare_dependency(
  include_directories: root_include,
  link_with: static_library('proto-base', proto_base_sources, include_directories: root_include),
)

if whole_product
  jansson = dependency('jansson', include_type: 'system')
  # It is loaded on first use; see library.h.
  openssl_headers = dependency('openssl', version: '>= 3', include_type: 'system').partial_dependency(
    compile_args: true)
  proto_sources = files(
    'address.c',
    'bounds.c',
    'canonical.c',
    'channel.c',
    'container/astc.c',
    'container/dds.c',
    'container/dds_formats.c',
    'container/keys.c',
    'container/ktx.c',
    'container/ktx_formats.c',
    'container/ktx2.c',
    'container/texture.c',
    'file_read.c',
    'file_replace.c',
    'formats.c',
    'frame.c',
    'json.c',
    'kinds.c',
    'library.c',
    'messages.c',
    'option_table.c',
    'options.c',
    'pixels.c',
    'process.c',
    'sha256.c',
    'text.c',
    'tls.c',
    'token.c',
    'values.c',
  )
  proto = declare_dependency(
    dependencies: [proto_base, jansson, openssl_headers, threads, dependency('dl')],
    link_with: static_library('proto', proto_sources,
      dependencies: [proto_base, jansson, openssl_headers],
    ),
  )
endif
