import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "auction_platform.settings")
django_application = get_wsgi_application()

from channels.routing import ProtocolTypeRouter, URLRouter  # noqa: E402

from .live.serving.gateway import Gateway  # noqa: E402
from .live.serving.sockets import socket_routes  # noqa: E402

gateway = Gateway(django_application)
application = ProtocolTypeRouter({"http": gateway, "websocket": URLRouter(socket_routes)})
