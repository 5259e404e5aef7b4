libkiln = shared_library('kiln',
  'lib/about.c',
  'lib/client.c',
  'lib/exchange.c',
  'lib/job.c',
  'lib/job_check.c',
  'lib/job_graph.c',
  'lib/job_outcome.c',
  'lib/link.c',
  'lib/outage.c',
  'lib/outbox.c',
  'lib/private.c',
  'lib/queues.c',
  'lib/receive.c',
  'lib/sat_mean.c',
  'lib/settings.c',
  'lib/spool.c',
  'lib/waiting.c',
  c_args: '-DKILN_BINDIR_FROM_LIBDIR="@0@"'.format(bindir_from_libdir),
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'lib/exports.map',
  link_depends: 'lib/exports.map',
  dependencies: [proto, dependency('dl')],
  version: meson.project_version(),
  install: true,
)
install_headers('include/kiln.h')
kiln = declare_dependency(link_with: libkiln, include_directories: 'include')

import('pkgconfig').generate(
  name: 'kiln',
  description: 'Client library of the kiln texture-baking service',
  libraries: ['-L${libdir}', '-lkiln'],
)

kiln_command = executable('kiln', 'cli/arguments.c', 'cli/command.c', 'cli/help.c', 'cli/main.c', 'cli/status.c',
  include_directories: root_include,
  dependencies: kiln,
  install: true,
  install_rpath: '$ORIGIN' / libdir_from_bindir,
)

subdir('examples')
