"""Reads what a program says of itself with --help."""
import re
import subprocess
from dataclasses import dataclass, field

FLAG = re.compile(r" +(?:-(?P<letter>\w), )?--(?P<name>[\w-]+)(?: (?P<value>\S+))?(?P<text>.*)")
CHOICES = re.compile(r"(?:\S+ \| )+\S+")
# Entries start left of this column, and their further lines right of it.
CONTINUATION = " " * 20


@dataclass(frozen=True)
class Option:
    name: str
    letter: str | None
    value: str | None  # Stands for the value; in brackets if that is optional.
    text: str

    @property
    def spellings(self) -> list[str]:
        return ([f"-{self.letter}"] if self.letter else []) + [f"--{self.name}"]

    @property
    def needs_value(self) -> bool:
        return self.value is not None and not self.value.startswith("[")

    @property
    def takes_path(self) -> bool:
        return re.search("FILE|DIR|OUT", self.value or "") is not None

    @property
    def choices(self) -> list[str]:
        if self.value and "|" in self.value:
            return self.value.split("|")
        listed = CHOICES.search(self.text)
        return listed[0].split(" | ") if listed else []

    @property
    def summary(self) -> str:
        return first_sentence(self.text)


@dataclass
class Help:
    """Of a program, or of one of its commands."""
    name: str
    usages: list[str] = field(default_factory=list)
    description: str = ""
    options: list[Option] = field(default_factory=list)
    commands: list["Help"] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        return first_sentence(self.description)


def first_sentence(text: str) -> str:
    return re.split(r"\.(?: |$)", text)[0]


def unwrapped_lines(text: str) -> list[str]:
    """Joins an entry's further lines to it, and the lines of a sentence to each other."""
    text = re.sub(f"\n{CONTINUATION} *", "  ", text)
    return re.sub(r"(?m)^((?!Usage:)\S.*[^.\n])\n(?=\S)", r"\1 ", text).splitlines()


def read_help(name: str, *command: str) -> Help:
    text = subprocess.check_output([*command, "--help"], text=True)
    heading, body = text.split("\n\n", 1)
    result = Help(name)
    for line in heading.splitlines():
        if line.startswith(("Usage:", " ")):
            result.usages.append(line.removeprefix("Usage:").strip())
        else:
            result.description = f"{result.description} {line}".strip()
    for line in filter(None, unwrapped_lines(body)):
        if flag := FLAG.fullmatch(line):
            words = " ".join(flag["text"].split())
            result.options.append(Option(flag["name"], flag["letter"], flag["value"], words))
        elif not line.startswith(" "):
            result.notes.append(line)
        elif (word := line.split()[0]) not in [known.name for known in result.commands]:
            if len(command) > 1:
                raise ValueError(f"the help of {name} has a line that is no option: {line}")
            result.commands.append(read_help(word, *command, word))
    return result
