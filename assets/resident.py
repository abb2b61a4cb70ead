"""Lets a script take one job after another from a worker of cluster-search, so that it loads a model only once.

The first job is on the command line, with `--stay TOKEN OUTPUT`. Each further one is a line of JSON on standard input,
with its folder, input and output. The script answers `TOKEN begun` and `TOKEN ready` on standard output. It leaves each
job's exit code in the job's folder, where the next worker finds it if this one is killed, and ends with its input.
"""

import json
import os
import select
import signal
import sys

# A library's own threads or exit handlers could otherwise keep the process alive when its worker is gone.
EXIT_LIMIT_SECONDS = 10


def redirect(path, flags, *descriptors):
    sys.stdout.flush()
    sys.stderr.flush()
    opened = os.open(path, flags, 0o666)
    for descriptor in descriptors:
        os.dup2(opened, descriptor)
    os.close(opened)


def serve(run_job, token, input_file, output_file):
    """`run_job` takes an input's name, and gives the exit code and whether this process is fit for another job."""
    # The calculator, and any program that it starts, must neither read the requests nor write among the answers.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.dup(1)
    redirect(os.devnull, os.O_RDONLY, 0)
    try:
        redirect(output_file, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 1, 2)
        while True:
            exit_code, is_fit = run_job(input_file)
            redirect(os.devnull, os.O_WRONLY, 1, 2)
            with open("job.exit", "w", encoding="ascii") as file:
                file.write(f"{exit_code}\n")
            # No request comes before the answer, so an input that can be read now is one that has ended.
            if not is_fit or select.select([requests], [], [], 0)[0]:
                return exit_code
            os.chdir("/")
            os.write(answers, f"\n{token} ready\n".encode())
            line = requests.readline()
            if not line:
                return 0
            request = json.loads(line)
            os.chdir(request["folder"])
            os.environ["PWD"], input_file = request["folder"], request["input"]
            redirect(request["output"], os.O_WRONLY | os.O_CREAT | os.O_APPEND, 1, 2)
            os.write(answers, f"\n{token} begun\n".encode())
    finally:
        signal.alarm(EXIT_LIMIT_SECONDS)
