project('kiln', 'c',
  version: '0.1.0',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DKILN_VERSION="@0@"'.format(meson.project_version()),
  # Fused multiply-adds would make bytes depend on the CPU, in tables as in kernels.
  '-ffp-contract=off',
  '-fvisibility=hidden',
  '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla', '-Wformat=2', '-Wundef',
  '-Wconversion', '-Wdouble-promotion',
  language: 'c',
)

root_include = include_directories('.')
threads = dependency('threads')
whole_product = not get_option('cpu_harness_only')

# Installed files find each other by relative paths, so the whole prefix can be moved.
bindir = get_option('prefix') / get_option('bindir')
libdir = get_option('prefix') / get_option('libdir')
relative = [find_program('realpath'), '--canonicalize-missing', '--no-symlinks', '--relative-to']
bindir_from_libdir = run_command(relative, libdir, bindir, check: true).stdout().strip()
libdir_from_bindir = run_command(relative, bindir, libdir, check: true).stdout().strip()

subdir('proto')
subdir('kernels')
subdir('daemon')
if whole_product
  subdir('client')
  subdir('deploy')
endif
if get_option('tests') or not whole_product
  subdir('tests')
endif
