"""The floor for a push: the `websockets` library, sending whatever one client says to all the others."""

import asyncio
import sys

from websockets.asyncio.server import ServerConnection, broadcast, serve

followers: set[ServerConnection] = set()


async def handle(connection: ServerConnection) -> None:
    followers.add(connection)
    async for message in connection:
        broadcast(followers, message)
    followers.discard(connection)


async def main() -> None:
    async with serve(handle, "127.0.0.1", int(sys.argv[1]), compression=None, backlog=2048) as server:
        print("Listening on", flush=True)
        await server.serve_forever()


asyncio.run(main())
