"""A slow link to a server on 127.0.0.1."""

import contextlib
import socket
import socketserver
import threading
import time

LARGE_BYTES = 4000


class Connection(socketserver.BaseRequestHandler):
    def handle(self):
        with socket.create_connection(("127.0.0.1", self.server.port)) as server:
            threading.Thread(target=forward, args=(self.request, server, 0), daemon=True).start()
            forward(server, self.request, self.server.delay_s)


def forward(source, sink, delay_s):
    with contextlib.suppress(OSError):
        while block := source.recv(1 << 20):
            time.sleep(delay_s if len(block) > LARGE_BYTES else 0)
            sink.sendall(block)
        sink.shutdown(socket.SHUT_WR)


@contextlib.contextmanager
def slow_relay(address, delay_s):
    """Gives another address for `address`, through which each large answer comes late."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Connection) as relay:
        relay.daemon_threads = True
        relay.port, relay.delay_s = int(address.rsplit(":", 1)[1]), delay_s
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        try:
            yield f"tcp://127.0.0.1:{relay.server_address[1]}"
        finally:
            relay.shutdown()
