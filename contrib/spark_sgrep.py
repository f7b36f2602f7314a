"""Runs sgrep on a Spark cluster, and prints what one sgrep with -H would.

spark-submit spark_sgrep.py [--binary=PATH] [--output=FILE] [--part-size=BYTES]
    SGREP_ARGUMENT... -- PATH...

The binary and the lists are sent to the executors, which must see the paths as the driver does.
spark-submit mixes messages into standard output, so name a FILE for results that are to be parsed.
The job succeeds whether or not anything is found, and ends with status 2 if sgrep does.
"""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import IO, Literal

from pyspark import SparkContext, SparkFiles, StorageLevel

PART_SIZE = 256 << 20
CHUNK_SIZE = 1 << 20
MAX_FILES_IN_TASK = 500
BUNDLE = "sgrep-bundle"

ALIASES = {"colour": "color", "fasta": "dna", "fixed-regexp": "fixed-strings", "silent": "quiet"}
LISTS = {"file", "list", "indicators", "exclude-from"}
WALK = {"recursive", "dereference-recursive", "directories", "devices", "exclude-dir"}
FILE_GLOBS = {"include", "exclude", "exclude-from"}
CONTEXT = {"after-context", "before-context", "context"}
RECORDS = {"records", "ids", "in-headers", "interleaved"}
SUMMARIES = {"count", "tally", "files-with-matches", "files-without-match"}
REFUSED = {"quiet", "paired", "mate-output", "header", "explain", "generate", "help", "version"}

# With no options but these, what is found in a line does not depend on where in its file it is.
LINE_BY_LINE = {
    *("regexp", "file", "list", "list-columns", "indicators", "url-hosts", "and", "not"),
    *("basic-regexp", "extended-regexp", "fixed-strings", "perl-regexp", "algorithm"),
    *("ignore-case", "no-ignore-case", "ignore-accents", "word-regexp", "line-regexp"),
    *("invert-match", "errors", "mismatches", "fragments", "count", "tally", "only-matching"),
    *("which", "with-filename", "no-filename", "null", "color", "text", "no-messages", "threads"),
    *WALK,
    *FILE_GLOBS,
}


class SearchError(Exception):
    """Ends the job with status 2."""


@dataclass(frozen=True)
class Option:
    """One argument of sgrep's, by its long name. A pattern that stands alone is a `regexp`."""

    name: str
    value: str | None = None

    def word(self) -> str:
        if self.name == "-I":
            return self.name
        return f"--{self.name}" if self.value is None else f"--{self.name}={self.value}"


@dataclass(frozen=True)
class Task:
    """Whole files, or the lines of one file that start within a range of bytes."""

    paths: list[str]
    part: range | None = None


@dataclass(frozen=True)
class Piece:
    """Some of what one task gave. Nothing else comes back, so a retried task counts once."""

    task: int
    kind: Literal["output", "notices", "error"]
    text: bytes


def run_here(words: list[str]) -> bytes:
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if done.returncode not in (0, 1):
        raise SearchError(os.fsdecode(done.stderr).rstrip())
    return done.stdout


def parse_options(binary: str, words: list[str]) -> list[Option]:
    """Reads sgrep's arguments by the table in its own help."""
    table = re.findall(r"^  (?:-(\w),|   ) --([\w-]+)(=?)", run_here([binary, "--help"]).decode(), re.MULTILINE)
    long_names = {letter: name for letter, name, _ in table} | {"I": "-I", "y": "ignore-case"}
    takes_value = {name: bool(equals) for _, name, equals in table}

    options: list[Option] = []
    alone: list[str] = []
    rest = list(words)
    while rest:
        word = rest.pop(0)
        value: str | None = None
        if word.startswith("--"):
            typed, equals, attached = word[2:].partition("=")
            typed = ALIASES.get(typed, typed)
            # An ambiguous abbreviation is left for sgrep to judge.
            meanings = [name for name in takes_value if name.startswith(typed)]
            name = meanings[0] if len(meanings) == 1 else typed
            value = attached if equals else None
        elif digits := re.fullmatch(r"-(\d+)", word):
            name, value = "context", digits[1]
        elif len(word) > 1 and word.startswith("-"):
            name = long_names.get(word[1], word)
            if takes_value.get(name):
                value = word[2:] or None
            elif word[2:]:
                rest.insert(0, f"-{word[2:]}")
        else:
            alone.append(word)
            continue
        if name not in takes_value and name != "-I":
            raise SearchError(f"spark_sgrep: {word} is not an option of sgrep's; spell it in full")
        if value is None and takes_value.get(name) and rest:
            value = rest.pop(0)
        options.append(Option(name, value))

    has_patterns = any(option.name in {"regexp", "file", "list", "indicators"} for option in options)
    if len(alone) > (0 if has_patterns else 1):
        raise SearchError(f"spark_sgrep: {alone[-1]}: paths go after --")
    return options + [Option("regexp", pattern) for pattern in alone]


class Search:
    """The command line, as the driver and the executors need it."""

    def __init__(self, binary: str, options: list[Option]) -> None:
        self.binary = binary
        self.options = options
        self.names = {option.name for option in options}
        self.folder = os.getcwd()
        self.environment = {
            name: value for name, value in os.environ.items() if re.match("LC_|LANG$|GREP_COLORS$", name)
        }

    def check(self) -> None:
        for name in sorted(self.names & REFUSED):
            raise SearchError(f"spark_sgrep: --{name} cannot be shared among tasks")
        for option in self.options:
            path = option.value or ""
            if option.name in LISTS and os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
                raise SearchError(f"spark_sgrep: {path}: a list must be a file, to be sent to the executors")
        run_here([self.binary, *(option.word() for option in self.options), os.devnull])

    def list_files(self, paths: list[str]) -> list[str]:
        """The files that sgrep would search, in its order."""
        # In archives, globs choose among the members.
        names = WALK if "archives" in self.names else WALK | FILE_GLOBS
        walk = [option.word() for option in self.options if option.name in names]
        listed = run_here([self.binary, *walk, "-LZ", "-m0", "-e", "", "--", *paths])
        return [os.fsdecode(path) for path in listed.split(b"\0")[:-1]]

    def plan(self, paths: list[str], part_size: int) -> list[Task]:
        sums_rows = bool(self.names & {"count", "tally"})
        may_split = self.names <= (LINE_BY_LINE | {"json"} if sums_rows else LINE_BY_LINE)
        tasks: list[Task] = []
        room = 0
        for path in self.list_files(paths):
            size = os.path.getsize(path)
            if may_split and size > part_size and is_plain_text(path):
                starts = range(0, size, part_size)
                tasks += [Task([path], range(start, start + part_size)) for start in starts]
                room = 0
            elif 0 < size <= room and len(tasks[-1].paths) < MAX_FILES_IN_TASK:
                tasks[-1].paths.append(path)
                room -= size
            else:
                tasks.append(Task([path]))
                room = part_size - size
        return tasks

    def list_members(self) -> dict[int, str]:
        """For the index of each option that names a list, the list's place in the bundle."""
        return {
            index: f"list{index}/{os.path.basename(os.path.abspath(option.value or ''))}"
            for index, option in enumerate(self.options)
            if option.name in LISTS
        }

    def write_bundle(self, path: str) -> None:
        with tarfile.open(path, "w", dereference=True) as bundle:
            bundle.add(self.binary, "sgrep")
            for index, member in self.list_members().items():
                bundle.add(self.options[index].value or "", member)

    def run(self, numbered_task: tuple[int, Task]) -> Iterator[Piece]:
        """Runs on an executor."""
        number, task = numbered_task
        bundle = SparkFiles.get(BUNDLE)
        sent = {index: os.path.join(bundle, member) for index, member in self.list_members().items()}
        options = [Option(option.name, sent.get(index, option.value)) for index, option in enumerate(self.options)]
        binary = os.path.join(bundle, "sgrep")
        # Spark unpacks an archive without its permissions.
        os.chmod(binary, 0o755)
        words = [binary, "--threads=1"]
        if "tally" not in self.names and (self.names & SUMMARIES or not self.names & RECORDS):
            words.append("--with-filename")
        words += [option.word() for option in options]
        words += ["--", *task.paths] if task.part is None else [f"--label={task.paths[0]}", "-"]

        def with_own_list_names(text: bytes) -> bytes:
            for index, path in sent.items():
                text = text.replace(os.fsencode(path), os.fsencode(self.options[index].value or ""))
            return text

        inherited = {name: value for name, value in os.environ.items() if not re.match("LC_|LANG$", name)}
        with tempfile.TemporaryFile() as messages:
            with subprocess.Popen(
                words,
                cwd=None if all(map(os.path.isabs, task.paths)) else self.folder,
                env=inherited | self.environment,
                stdin=subprocess.DEVNULL if task.part is None else subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=messages,
            ) as sgrep:
                assert sgrep.stdout is not None
                failures: list[OSError] = []
                feeder = threading.Thread(target=self.feed, args=(task, sgrep.stdin, failures))
                feeder.start()
                while lines := sgrep.stdout.readlines(CHUNK_SIZE):
                    yield Piece(number, "output", with_own_list_names(b"".join(lines)))
                feeder.join()
            # Spark tries the task again.
            if failures:
                raise failures[0]
            if sgrep.returncode not in (0, 1, 2):
                raise RuntimeError(f"sgrep ended with status {sgrep.returncode}")
            messages.seek(0)
            yield Piece(number, "error" if sgrep.returncode == 2 else "notices", with_own_list_names(messages.read()))

    def feed(self, task: Task, pipe: IO[bytes] | None, failures: list[OSError]) -> None:
        """Writes the task's lines to sgrep, which may stop reading early."""
        if pipe is None or task.part is None:
            return
        try:
            with (
                contextlib.suppress(BrokenPipeError),
                pipe,
                open(os.path.join(self.folder, task.paths[0]), "rb") as file,
            ):
                end = next_line_start(file, task.part.stop)
                left = end - next_line_start(file, task.part.start)
                while left > 0 and (chunk := file.read(min(left, CHUNK_SIZE))):
                    pipe.write(chunk)
                    left -= len(chunk)
        except OSError as error:
            failures.append(error)

    def print_results(self, tasks: list[Task], pieces: Iterable[Piece], out: IO[bytes]) -> bool:
        """Merges the pieces, which come in order. Says whether there was no error."""
        succeeded = True
        said: set[bytes] = set()

        def output_of(task_pieces: Iterable[Piece]) -> Iterator[bytes]:
            nonlocal succeeded
            for piece in task_pieces:
                if piece.kind == "output":
                    yield piece.text
                    continue
                succeeded = succeeded and piece.kind != "error"
                # Every task has the same to say about the lists.
                for message in piece.text.splitlines(keepends=True):
                    if message not in said:
                        said.add(message)
                        sys.stderr.buffer.write(message)

        separator = b""
        by_task = groupby(pieces, key=lambda piece: piece.task)
        for key, group in groupby(by_task, key=lambda item: self.sum_key(tasks[item[0]])):
            rows: list[bytes] = []
            for _, task_pieces in group:
                if key is not None:
                    rows = self.add_rows(rows, b"".join(output_of(task_pieces)))
                    continue
                for index, text in enumerate(output_of(task_pieces)):
                    out.write((separator if index == 0 else b"") + text)
                    separator = self.separator(text)
            out.writelines(rows)
        return succeeded

    def sum_key(self, task: Task) -> str | None:
        """Tasks with the same key have the same rows, whose counts are summed."""
        shown = [option.name for option in self.options if option.name in {"with-filename", "no-filename"}]
        if "tally" in self.names and shown[-1:] != ["with-filename"]:
            return ""
        return task.paths[0] if task.part is not None and self.names & {"count", "tally"} else None

    def add_rows(self, sums: list[bytes], output: bytes) -> list[bytes]:
        rows = re.findall(rb"[^\n]*\n", output)
        if not sums or not rows:
            return sums or rows
        if "json" in self.names:
            count = re.compile(rb'(?<=[{,]"count":)\d+')
        else:
            count = re.compile(rb"^\d+" if "tally" in self.names else rb"\d+$")

        def add(total: bytes, row: bytes) -> bytes:
            more = sum(map(int, count.findall(row)))
            return count.sub(lambda match: b"%d" % (int(match[0]) + more), total)

        return [add(total, row) for total, row in zip(sums, rows, strict=True)]

    def separator(self, last_output: bytes) -> bytes:
        """What goes between that and the output of another task."""
        if self.names & RECORDS and not self.names & SUMMARIES:
            return b"" if last_output.endswith(b"\n") else b"\n"
        separator: str | None = "--"
        for option in self.options:
            if option.name in {"group-separator", "no-group-separator"}:
                separator = option.value
        if separator is None or not self.names & CONTEXT or self.names & (SUMMARIES | {"json"}):
            return b""
        return os.fsencode(separator) + b"\n"


def is_plain_text(path: str) -> bool:
    with open(path, "rb") as file:
        return b"\0" not in file.read(CHUNK_SIZE)


def next_line_start(file: IO[bytes], offset: int) -> int:
    """Moves to the first line that starts at `offset` or later."""
    file.seek(max(offset - 1, 0))
    while offset > 0 and (chunk := file.readline(CHUNK_SIZE)) and not chunk.endswith(b"\n"):
        pass
    return file.tell()


def search_on_cluster(words: list[str]) -> bool:
    settings = {"--binary": "sgrep", "--output": "", "--part-size": str(PART_SIZE)}
    while words and words[0].partition("=")[0] in settings:
        name, _, settings[name] = words.pop(0).partition("=")
    part_size = settings["--part-size"]
    if "--" not in words[:-1] or not part_size.isdecimal() or int(part_size) == 0:
        raise SearchError(__doc__)
    binary = shutil.which(settings["--binary"])
    if binary is None:
        raise SearchError(f"spark_sgrep: cannot run {settings['--binary']}; name sgrep with --binary=PATH")
    end = words.index("--")
    search = Search(binary, parse_options(binary, words[:end]))
    search.check()
    tasks = search.plan(words[end + 1 :], int(part_size))
    if not tasks and "tally" in search.names:
        tasks = [Task([os.devnull])]
    output = settings["--output"]
    if os.path.exists(output) and any(os.path.samefile(output, path) for task in tasks for path in task.paths):
        raise SearchError(f"spark_sgrep: {output} is one of the inputs, and would be overwritten")

    with (
        open(output, "wb") if output else sys.stdout.buffer as out,
        tempfile.TemporaryDirectory() as folder,
        SparkContext(appName="sgrep") as spark,
    ):
        bundle = os.path.join(folder, "bundle.tar")
        search.write_bundle(bundle)
        spark.addArchive(f"{bundle}#{BUNDLE}")
        pieces = spark.parallelize(list(enumerate(tasks)), max(len(tasks), 1)).flatMap(search.run)
        # All tasks run at once, and their results wait on the executors' disks for their turn.
        pieces.persist(StorageLevel.DISK_ONLY).count()
        return search.print_results(tasks, pieces.toLocalIterator(), out)


def main() -> int:
    try:
        return 0 if search_on_cluster(sys.argv[1:]) else 2
    except (SearchError, OSError) as error:
        print(error, file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
