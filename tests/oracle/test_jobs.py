import io
import itertools
import multiprocessing
import os
import sys
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor

import flint
import psutil
import pytest

import mpclassical as mc
from mpclassical.oracle.workers import serving
from mpclassical.oracle.workers.child import Child
from mpclassical.oracle.workers.jobs import Workers, workers

RESULTS = "n,x,value\n" + "".join(f"{k % 7},{k / 300},{k % 3}\n" for k in range(300))


def everything(**how):
    return (
        str(mc.oracle.table("legendre", n="3,20", x="-1:1:30", hard=8, format="json", **how)),
        mc.oracle.check("legendre", io.StringIO(RESULTS), **how).to_json(),
        str(mc.oracle.audit("legendre", "scipy.special:eval_legendre", n="3,4,20", samples=12, **how)),
    )


@pytest.fixture(scope="module")
def alone():
    return everything()


def test_local_processes(alone):
    assert everything(jobs=2) == alone


def test_a_caller_s_executors(alone):
    fresh_interpreters = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
    for executor in (ThreadPoolExecutor(4), fresh_interpreters):
        with executor:
            assert everything(executor=executor) == alone
            assert executor.submit(abs, -1).result() == 1


def local_cluster(**options):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    return distributed.LocalCluster(threads_per_worker=1, **loopback, **options)


def test_a_dask_cluster(alone):
    with local_cluster(n_workers=2) as cluster:
        assert everything(scheduler=cluster.scheduler_address) == alone
        with pytest.raises(ValueError, match="line 302: n "):
            mc.oracle.check(
                "legendre", io.StringIO(RESULTS + "-10001,0,0\n"), scheduler=cluster.scheduler_address
            )


@pytest.mark.parametrize("loss", ["workers", "scheduler"])
def test_a_cluster_that_is_lost_in_mid_job_is_not_awaited_for_ever(loss, monkeypatch):
    with (
        local_cluster(n_workers=1, processes=False) as cluster,
        workers(None, None, cluster.scheduler_address) as team,
    ):
        monkeypatch.setattr("mpclassical.oracle.workers.cluster._ANSWER_SECONDS", 0.5)
        monkeypatch.setattr("mpclassical.oracle.workers.cluster._VACANT_SECONDS", 0.5)
        results = team.map(abs, itertools.count())
        assert next(results) == 0
        cluster.scale(0) if loss == "workers" else cluster.close()
        with pytest.raises((OSError, BrokenExecutor)):
            sum(results)


def time_out(_):
    raise TimeoutError("the task's own")


def test_a_task_s_timeout_is_not_taken_for_the_cluster_s():
    with (
        local_cluster(n_workers=1, processes=False) as cluster,
        workers(None, None, cluster.scheduler_address) as team,
        pytest.raises(TimeoutError, match="the task's own"),
    ):
        list(team.map(time_out, [0]))


def test_without_dask_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ImportError, match=r"\[cluster\]"):
        mc.oracle.table("legendre", n=1, x=0, scheduler="never used")


def test_only_a_few_tasks_are_read_ahead():
    tasks = itertools.count()
    with ThreadPoolExecutor(2) as executor:
        assert list(itertools.islice(Workers(executor, 2).map(abs, tasks), 50)) == list(range(50))
    assert next(tasks) < 60


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_first_fault_in_a_file_is_the_one_reported(jobs):
    text = RESULTS.replace("value\n", "value\n-10001,0,0\n1,0,0\n" + "1,2,3,4\n")
    with pytest.raises(ValueError, match="line 2: n "):
        mc.oracle.check("legendre", io.StringIO(text), jobs=jobs)


class Dying(ProcessPoolExecutor):
    """Its third task ends the worker, as a lack of memory would."""

    tasks = 0

    def submit(self, work, task):
        self.tasks += 1
        return super().submit(os._exit, 1) if self.tasks == 3 else super().submit(work, task)


def test_a_lost_worker_leaves_the_old_file_whole(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("old")
    with Dying(1) as executor, pytest.raises(BrokenExecutor, match="a worker was lost"):
        mc.oracle.table("legendre", n=3, x="0:1:100", output=path, executor=executor)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def die_while_answering(_):
    def send_a_part(pipe, message):
        pipe.write(len(message).to_bytes(8, "big") + message[:-1])
        pipe.flush()
        os._exit(1)

    serving.send = send_a_part


@pytest.mark.parametrize("death", [os._exit, die_while_answering])
def test_a_local_process_may_die_at_any_moment(death):
    with pytest.raises(BrokenExecutor, match="a worker was lost"), workers(2, None, None) as team:
        list(team.map(death, [1]))


def note_and_sleep(task):
    folder, seconds = task
    (folder / str(os.getpid())).touch()
    time.sleep(seconds)


def test_local_processes_are_stopped_in_mid_task(tmp_path):
    with pytest.raises(ValueError, match="negative"), workers(2, None, None) as team:
        list(team.map(note_and_sleep, [(tmp_path, seconds) for seconds in (-1, *[10**4] * 9)]))
    assert {psutil.pid_exists(int(path.name)) for path in tmp_path.iterdir()} == {False}


def test_ctrl_c_is_not_lost_while_the_workers_start(monkeypatch):
    before, started = set(psutil.Process().children()), []

    def start_or_interrupt():
        if started:
            raise KeyboardInterrupt
        started.append(Child())
        return started[0]

    monkeypatch.setattr("mpclassical.oracle.workers.processes.Child", start_or_interrupt)
    with pytest.raises(KeyboardInterrupt):
        mc.oracle.table("legendre", n=1, x=0, jobs=2)
    assert started and set(psutil.Process().children()) <= before


def test_flint_s_threads_do_not_hang_the_workers(monkeypatch):
    monkeypatch.setattr(flint.ctx, "threads", 2)
    assert mc.oracle.table("legendre", n=1000, x=0.3, jobs=2).rows == 1
