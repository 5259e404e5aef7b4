"""A program's help as a man page."""
from collections.abc import Iterator

from help_text import Help, Option


def escaped(text: str) -> str:
    return r"\&" + text.replace("\\", r"\e").replace("-", r"\-")


def flag_line(option: Option) -> str:
    flags = ", ".join(rf"\fB{escaped(spelling)}\fR" for spelling in option.spellings)
    return flags + (rf" \fI{escaped(option.value)}\fR" if option.value else "")


def option_list(options: list[Option]) -> Iterator[str]:
    for option in options:
        text, bar, rest = option.text.partition(" | ".join(option.choices) or "\n")
        yield from (".TP", flag_line(option), escaped(text.strip()))
        if bar:
            yield from (".br", escaped(bar + rest))


def synopsis(usages: list[str]) -> str:
    return "\n.br\n".join(map(escaped, usages))


def paragraphs(texts: list[str]) -> Iterator[str]:
    for text in texts:
        yield from (".PP", escaped(text))


def command_sections(program: Help) -> Iterator[str]:
    """Describes an option under the first command that has it, and only names it after that."""
    described_under: dict[Option, str] = {}
    for command in program.commands:
        yield from (f".SS {program.name} {command.name}", synopsis(command.usages))
        yield from paragraphs([command.description])
        own = [option for option in command.options if option not in program.options]
        yield from option_list([option for option in own if option not in described_under])
        for earlier in dict.fromkeys(described_under.values()):
            names = [f"--{option.name}" for option in own if described_under.get(option) == earlier]
            if names:
                yield from paragraphs([f"As for {earlier}: {', '.join(names)}."])
        yield from paragraphs(command.notes)
        for option in own:
            described_under.setdefault(option, command.name)


def sections(program: Help) -> Iterator[str]:
    summary = program.summary[0].lower() + program.summary[1:]
    yield from (".SH NAME", rf"{program.name} \- {summary}")
    yield from (".SH SYNOPSIS", synopsis(program.usages))
    yield from (".SH DESCRIPTION", escaped(program.description), *paragraphs(program.notes))
    yield from (".SH OPTIONS", *option_list(program.options))
    if program.commands:
        yield from (".SH COMMANDS", *command_sections(program))


def man_page(program: Help, section: str, version: str, ending: str) -> str:
    """`ending` is further sections, as roff."""
    title = f'.TH {program.name.upper()} {section} "" "kiln {version}"'
    # Flags must not be hyphenated, and lines without hyphens cannot be justified.
    return "\n".join([title, ".nh", ".ad l", *sections(program), ending])
