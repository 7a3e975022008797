import gc
import socket
import sys

from consenso.base.lifetime import run_until_stopped


def main() -> None:
    # Collections would take half of the time to start. The gateway turns them on once it is built.
    gc.disable()
    from consenso.gateway.process import run_gateway

    run_until_stopped(lambda: run_gateway(socket.socket(fileno=int(sys.argv[1]))))


main()
