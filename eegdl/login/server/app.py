"""The FastAPI application, and the server that runs it."""

import ipaddress
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import uvicorn
from fastapi import FastAPI

from eegdl import __version__
from eegdl.errors import InputError
from eegdl.login.server.responses import HANDLED_ERRORS, handle_error
from eegdl.login.server.routes import open_router, router
from eegdl.login.server.service import Service
from eegdl.progress import note

_DESCRIPTION = """Enroll people by their EEG, and verify or identify them.

It has not been validated across days. It recognises only replays of signals that it has seen."""
_SHUTDOWN_SECONDS = 10


def create_app(service: Service) -> FastAPI:
    """Build the ASGI application and start the service, which stops when it shuts down."""

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        service.stop()

    app = FastAPI(title="eegdl", version=__version__, description=_DESCRIPTION, lifespan=lifespan)
    app.state.service = service
    app.include_router(router)
    app.include_router(open_router)
    for kind in HANDLED_ERRORS:
        app.add_exception_handler(kind, handle_error)
    service.start()
    return app


def serve(service: Service, host: str, port: int) -> None:
    """Serve HTTP until Ctrl-C or SIGTERM. Port 0 selects a free one."""
    with _listen(host, port) as listener:
        address, port = listener.getsockname()[:2]
        if not ipaddress.ip_address(address).is_loopback:
            note("Other machines can connect, and HTTP is not encrypted. Put a TLS proxy in front.")
        config = uvicorn.Config(
            create_app(service),
            log_level="warning",
            # URLs contain people's names, which must not stay in a log after their removal.
            access_log=False,
            timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
        )
        url = f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"
        print(f"serving: {url}\nroutes: {url}/docs", flush=True)
        uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        cause = f"Cannot listen on {host}, port {port} ({error})."
        raise InputError(f"{cause}\nChoose another --host or --port.") from error
    # Without TCP_NODELAY, a response's body waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
