"""generate.py PROGRAM VERSION ENDING MAN BASH ZSH FISH: writes the last four files.

They come from the program's --help. ENDING has the man page's remaining sections.
"""
import sys
from pathlib import Path

from completions import bash, fish, zsh
from help_text import read_help
from man_page import man_page


def main(executable: str, version: str, ending: str, page: str, *scripts: str) -> None:
    name, section = Path(page).name.split(".")
    program = read_help(name, str(Path(executable).absolute()))
    Path(page).write_text(man_page(program, section, version, Path(ending).read_text()))
    for shell, script in zip((bash, zsh, fish), scripts, strict=True):
        Path(script).write_text("".join(f"{line}\n" for line in shell(program)))


if __name__ == "__main__":
    main(*sys.argv[1:])
