import socket
import sys

from consenso.gateway.process import run_gateway
from consenso.lifetime import run_until_stopped

run_until_stopped(lambda: run_gateway(socket.socket(fileno=int(sys.argv[1]))))
