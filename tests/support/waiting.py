import socket
import time


def wait_until(condition, what, timeout=60):
    """Return the condition's first true value. The timeout only ends a test that has already failed."""
    deadline = time.monotonic() + timeout
    while True:
        asked_at = time.monotonic()
        if value := condition():
            return value
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what() if callable(what) else what}")
        # A costly question is asked less often, or the asking would take the processor from what is awaited.
        time.sleep(min(0.03 + 8 * (time.monotonic() - asked_at), 0.2))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]
