# What is installed besides the programs and the library.

prefix = get_option('prefix')
datadir = prefix / get_option('datadir')
cmakedir = datadir / 'cmake/kiln'
docdir = datadir / 'doc/kiln'
config = prefix / get_option('sysconfdir') / 'kiln/kilnd.conf'

places = {'bindir': bindir, 'config': config, 'docdir': docdir, 'version': meson.project_version()}
foreach name, path : {'bindir': bindir, 'libdir': libdir, 'includedir': prefix / get_option('includedir')}
  places += {name + '_from_cmakedir': run_command(relative, cmakedir, path, check: true).stdout().strip()}
endforeach

install_subdir('../docs', install_dir: docdir, strip_directory: true)
install_subdir('../client/examples', install_dir: docdir, exclude_files: 'meson.build',
  exclude_directories: '__pycache__')

# Not under libdir, where CMake looks only once a project has enabled a compiler.
foreach name : ['kiln-config.cmake', 'kiln-config-version.cmake']
  configure_file(input: 'cmake' / name + '.in', output: name, configuration: places,
    format: 'cmake@', install_dir: cmakedir)
endforeach
install_data('cmake/kiln-bake.cmake', install_dir: cmakedir)

configure_file(input: 'systemd/kilnd.service.in', output: 'kilnd.service', configuration: places,
  install_dir: 'lib/systemd/system')
install_data('systemd/kilnd.socket', install_dir: 'lib/systemd/system')
install_data('systemd/kiln.sysusers', rename: 'kiln.conf', install_dir: 'lib/sysusers.d')
meson.add_install_script('systemd/install-config', files('systemd/kilnd.conf'), config)

# Man pages and completions come from running the programs.
if not meson.can_run_host_binaries()
  subdir_done()
endif
python = find_program('python3', version: '>= 3.10')
foreach name, program : {'kiln': [kiln_command, '1'], 'kilnd': [kilnd, '8']}
  ending = configure_file(input: 'manuals' / name + '.roff', output: '@PLAINNAME@', configuration: places)
  custom_target(name + '-manuals',
    command: [python, '-B', files('manuals/generate.py'), program[0], meson.project_version(), ending, '@OUTPUT@'],
    depends: libkiln,  # It holds the table of options.
    depend_files: ['manuals/completions.py', 'manuals/help_text.py', 'manuals/man_page.py'],
    output: [name + '.' + program[1], name, '_' + name, name + '.fish'],
    install: true,
    install_dir: [get_option('mandir') / 'man' + program[1], datadir / 'bash-completion/completions',
                  datadir / 'zsh/site-functions', datadir / 'fish/vendor_completions.d'],
  )
endforeach
