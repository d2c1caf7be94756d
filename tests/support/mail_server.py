"""A mail server on loopback that speaks just enough SMTP, and refuses the addresses that it is told to."""

import socketserver
import threading


class _Conversation(socketserver.StreamRequestHandler):
    def handle(self):
        recipient = None
        self.reply("220 sample")
        for line in self.rfile:
            command = line.decode().strip()
            verb = command[:4].upper()
            if verb == "RCPT":
                recipient = command.partition("<")[2].rstrip(">")
                self.reply("550 no such user" if recipient in self.server.refused else "250 ok")
            elif verb == "DATA":
                self.reply("354 go on")
                while self.rfile.readline() not in (b".\r\n", b""):
                    pass
                self.server.delivered_to.append(recipient)
                self.reply("250 ok")
            elif verb == "QUIT":
                self.reply("221 bye")
                return
            else:
                self.reply("250 ok")

    def reply(self, text):
        self.wfile.write(f"{text}\r\n".encode())


class MailServer(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, refused=()):
        super().__init__(("127.0.0.1", 0), _Conversation)
        self.refused, self.delivered_to = refused, []
        self.port = self.server_address[1]
        self.url = f"smtp://127.0.0.1:{self.port}"
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()
