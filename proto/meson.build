proto_base = declare_dependency(
  include_directories: root_include,
  link_with: static_library('proto-base', 'error.c', 'memory.c', include_directories: root_include),
)

if whole_product
  jansson = dependency('jansson', include_type: 'system')
  proto = declare_dependency(
    dependencies: [proto_base, jansson],
    link_with: static_library('proto',
      'address.c',
      'bounds.c',
      'container/dds.c', 'container/dds_formats.c',
      'container/ktx2.c',
      'container/texture.c',
      'file_read.c',
      'file_replace.c',
      'formats.c',
      'frame.c',
      'json.c',
      'kinds.c',
      'messages.c',
      'option_table.c',
      'options.c',
      'pixels.c',
      'text.c',
      'values.c',
      dependencies: [proto_base, jansson],
    ),
  )
endif
