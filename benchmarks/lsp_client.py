"""The least client of `ssar lsp`, for the benchmark and for the tests of what no real editor would send."""
import json
import pathlib
import subprocess
from collections.abc import Callable
from typing import Any

Message = dict[str, Any]


class Client:
    def __init__(self, program: str | pathlib.Path, *options: str) -> None:
        self.process = subprocess.Popen([program, "lsp", *options], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.process.stdin and self.process.stdout
        self.input, self.output = self.process.stdin, self.process.stdout
        self.unread: list[Message] = []
        self.requests = 0

    def write(self, data: bytes) -> None:
        self.input.write(data)
        self.input.flush()

    def write_body(self, body: bytes) -> None:
        self.write(b"Content-Length: %d\r\n\r\n" % len(body) + body)

    def notify(self, method: str, parameters: object = None, **more: object) -> None:
        self.write_body(json.dumps({"jsonrpc": "2.0", "method": method, "params": parameters, **more}).encode())

    def ask(self, method: str, parameters: object = None) -> int:
        self.requests += 1
        self.notify(method, parameters, id=self.requests)
        return self.requests

    def wait_for(self, is_wanted: Callable[[Message], bool]) -> Message:
        """The first such message that no earlier call has taken."""
        position = 0
        while True:
            if position == len(self.unread):
                length = int(self.output.readline().removeprefix(b"Content-Length: "))
                self.output.readline()
                self.unread.append(json.loads(self.output.read(length)))
            if is_wanted(self.unread[position]):
                return self.unread.pop(position)
            position += 1

    def answer_to(self, request: int | None) -> Message:
        return self.wait_for(lambda message: "method" not in message and message["id"] == request)

    def request(self, method: str, parameters: object = None) -> Message:
        return self.answer_to(self.ask(method, parameters))

    def open(self, uri: str, text: str) -> None:
        self.notify("textDocument/didOpen",
                    {"textDocument": {"uri": uri, "languageId": "ssar", "version": 0, "text": text}})

    def change(self, uri: str, version: int, text: str) -> None:
        self.notify("textDocument/didChange",
                    {"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"text": text}]})

    def diagnostics(self, uri: str, version: int | None, containing: str = "") -> list[Message]:
        def is_wanted(message: Message) -> bool:
            published = message.get("params", {})
            is_of_it = (published.get("uri"), published.get("version")) == (uri, version)
            return is_of_it and containing in json.dumps(published["diagnostics"], ensure_ascii=False)

        return list(self.wait_for(is_wanted)["params"]["diagnostics"])

    def close(self) -> int:
        self.input.close()
        self.output.read()
        self.output.close()
        return self.process.wait()
