"""Holds spark_sgrep.py, on two executors on loopback, to one sgrep over the same files.

Needs `pip install pyspark`, Java 17, and `spark-submit` and `sgrep` on PATH:

    python3 contrib/test_spark_sgrep.py
"""

import gzip
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
SAMPLES = HERE.parent / "samples"
SUBMIT = [
    *("spark-submit", "--master", "local-cluster[2,1,1024]"),
    *("--conf", "spark.ui.enabled=false", "--conf", "spark.driver.host=127.0.0.1"),
    str(HERE / "spark_sgrep.py"),
]


class SparkTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        log = (SAMPLES / "server.log").read_bytes()
        logs = self.folder / "logs"
        logs.mkdir()
        (logs / "large.log").write_bytes(log * 300 + b"x" * 70_000 + b" WARN\n" + log * 100 + b"WARN at the end")
        (logs / "small.log").write_bytes(log)
        (logs / "empty.log").write_bytes(b"")
        (logs / "old.log.gz").write_bytes(gzip.compress(log))
        for name in ["feed.csv", "indicators.csv", "genome.fa"]:
            shutil.copy(SAMPLES / name, self.folder)

    def submit(self, arguments, paths, settings=()):
        return subprocess.run(
            [*SUBMIT, "--output=results", "--part-size=30000", *settings, *arguments, "--", *paths],
            cwd=self.folder,
            env=os.environ | {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_LOCAL_HOSTNAME": "localhost"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )

    def assert_same_as_one_sgrep(self, arguments, paths, settings=()):
        job = self.submit(arguments, paths, settings)
        self.assertEqual(job.returncode, 0, job.stdout)
        one = subprocess.run(["sgrep", *arguments, *paths], cwd=self.folder, capture_output=True, check=False)
        self.assertEqual((self.folder / "results").read_bytes(), one.stdout)
        return one

    def test_results_are_those_of_one_sgrep(self):
        searches = [
            (["-rie", "warn"], ["logs"]),
            (["-rc", "WARN", "--exclude=*.gz"], ["logs"]),
            (["-rnA1", "--decompress", "ERROR"], ["logs"]),
            (["-rw", "--tally", "--list", "indicators.csv"], ["logs"]),
            (["-rH", "--tally", "--json", "--indicators=feed.csv"], ["logs"]),
            (["--dna", "-H", "--bed", "ATGAGCGG"], ["genome.fa"]),
        ]
        for arguments, paths in searches:
            with self.subTest(arguments):
                self.assertEqual(self.assert_same_as_one_sgrep(arguments, paths).returncode, 0)

    def test_finding_nothing_is_no_failure(self):
        self.assertEqual(self.assert_same_as_one_sgrep(["-r", "absent"], ["logs"]).returncode, 1)

    def test_an_error_fails_the_job_with_its_message(self):
        (self.folder / "cut.gz").write_bytes((self.folder / "logs/old.log.gz").read_bytes()[:-9])
        failures = [
            (["-E", "("], ["logs/small.log"], "sgrep: Unmatched ("),
            (["WARN"], ["missing"], "sgrep: missing: No such file"),
            (["--decompress", "WARN"], ["cut.gz"], "sgrep: cut.gz: "),
        ]
        for arguments, paths, message in failures:
            with self.subTest(arguments):
                job = self.submit(arguments, paths)
                self.assertEqual(job.returncode, 2)
                self.assertIn(message, job.stdout)

    def test_a_retried_task_is_counted_once(self):
        # The first task to get there prints all its counts, and is then killed.
        flaky = self.folder / "flaky"
        flaky.write_text(
            f'#!/bin/sh\n{shutil.which("sgrep")} "$@"\nstatus=$?\n'
            f'[ "$1" = --threads=1 ] && mkdir {self.folder}/died 2> /dev/null && kill -9 $$\nexit $status\n'
        )
        flaky.chmod(0o755)
        self.assert_same_as_one_sgrep(["-r", "--tally", "WARN"], ["logs"], [f"--binary={flaky}"])
        self.assertTrue((self.folder / "died").exists())


if __name__ == "__main__":
    unittest.main()
