"""A web server on loopback that answers as a test tells it to."""

import contextlib
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote_plus


@contextlib.contextmanager
def serving(answer):
    """`answer(path, body)` returns a reply, or (status, reply) or (status, reply, headers).

    Yields the server, with its `url` the `requests` that it has had, and their `headers`.
    """

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            server.requests.append(
                (unquote_plus(self.path), body.decode(), self.headers["User-Agent"])
            )
            server.headers.append(self.headers)
            reply = answer(unquote_plus(self.path), json.loads(body) if body else None)
            status, content, headers = (
                (*reply, {})[:3] if isinstance(reply, tuple) else (200, reply, {})
            )
            content = content if isinstance(content, bytes) else json.dumps(content).encode()
            with contextlib.suppress(OSError):
                self.send_response(status)
                for name, value in {"Content-Length": len(content), **headers}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(b"" if self.command == "HEAD" else content)

        do_GET = do_POST = do_HEAD = respond

        def log_message(self, *arguments):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.url, server.requests = f"http://127.0.0.1:{server.server_port}", []
    server.headers = []
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    try:
        yield server
    finally:
        server.shutdown()
        server.server_close()
