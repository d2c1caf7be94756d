from tests.support.site import run_command


def test_a_running_demos_dossier_verifies_in_a_folder_with_nothing_else(site, tmp_path):
    run = site.announce()
    run.until("finished")
    answer = site.api("regulator", "GET", f"auctions/{run.id}/report.zip")
    (tmp_path / "report.zip").write_bytes(answer.content)
    done = run_command("verify", "report.zip", cwd=tmp_path)
    assert (done.returncode, "Rounds: 1 computed" in done.stdout) == (0, True), done.stdout
