"""A program's help as completions for bash, zsh and fish."""
import re
from collections.abc import Iterator
from shlex import quote

from help_text import Help, Option


def bash_cases(scope: str, described: Help) -> Iterator[str]:
    """Arms of a `case` over "COMMAND PREVIOUS_WORD". No words means that files are offered."""
    for option in described.options:
        if option.needs_value:
            pattern = " | ".join(scope + quote(f" {spelling}") for spelling in option.spellings)
            action = ("" if option.takes_path else
                      f"words={quote(' '.join(option.choices))}; compopt +o default 2>/dev/null")
            yield f"    {pattern}) {action} ;;"
    flags = quote(" ".join(f"--{option.name}" for option in described.options))
    commands = quote(" ".join(command.name for command in described.commands))
    yield f"    {scope}' '*) [[ $word == -* ]] && words={flags} || words={commands} ;;"


def bash(program: Help) -> Iterator[str]:
    yield f"_{program.name}() {{"
    yield "    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}"
    yield "    local command= words="
    yield "    # bash splits --name=value into three words."
    yield "    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}"
    yield "    [[ $word == = ]] && word="
    yield "    ((COMP_CWORD > 1)) && command=${COMP_WORDS[1]}"
    yield '    case "$command $previous" in'
    for command in program.commands:
        yield from bash_cases(command.name, command)
    yield from bash_cases("*", program)
    yield "    esac"
    yield '    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")'
    yield "}"
    yield f"complete -o default -F _{program.name} {program.name}"


def zsh_arguments(described: Help, *operands: str) -> str:
    specifications = list(operands)
    for option in described.options:
        summary = re.sub(r"([][\\:])", r"\\\1", option.summary)
        action = (f"({' '.join(option.choices)})" if option.choices else
                  "_files" if option.takes_path else " ")
        for spelling in option.spellings:
            joint = "=" if spelling.startswith("--") else "+"
            specifications.append(f"*{spelling}{joint}[{summary}]:{option.name}:{action}"
                                  if option.needs_value else f"{spelling}[{summary}]")
    return " \\\n        ".join(["    _arguments -S", *map(quote, specifications)])


def zsh(program: Help) -> Iterator[str]:
    yield f"#compdef {program.name}"
    if not program.commands:
        yield zsh_arguments(program)
        return
    yield "local -a kinds=("
    yield from (f"    {quote(f'{each.name}:{each.summary}')}" for each in program.commands)
    yield ")"
    yield "case $CURRENT:$words[2] in"
    yield "2:*)"
    yield zsh_arguments(program, "1:command:{_describe command kinds}") + " ;;"
    for command in program.commands:
        yield f"*:{command.name})"
        yield "    shift words; ((CURRENT--))"
        yield zsh_arguments(command, "*:file:_files") + " ;;"
    yield "esac"


def fish_quoted(text: str) -> str:
    return "'" + re.sub(r"(['\\])", r"\\\1", text) + "'"


def fish_option(option: Option) -> str:
    words = [f"-l {option.name}", f"-d {fish_quoted(option.summary)}"]
    words += [f"-s {option.letter}"] if option.letter else []
    if option.needs_value:
        words += ["-rF" if option.takes_path else f"-xa {fish_quoted(' '.join(option.choices))}"]
    return " ".join(words)


def fish(program: Help) -> Iterator[str]:
    start = f"complete -c {program.name}"
    at_top = f"{start} -n __fish_use_subcommand" if program.commands else start
    yield f"{at_top} -f"
    yield from (f"{at_top} {fish_option(option)}" for option in program.options)
    for command in program.commands:
        yield f"{at_top} -a {command.name} -d {fish_quoted(command.summary)}"
        within = f"{start} -n '__fish_seen_subcommand_from {command.name}'"
        yield from (f"{within} {fish_option(option)}" for option in command.options)
