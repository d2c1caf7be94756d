"""The baseline: Django's ASGI handler and Channels as their tutorials use them, under plain Daphne.

It gets the same pool, the same durable commits and the same channel layer. It signs nobody in and checks nothing.
"""

import json
import os
from typing import Any

import environ
from django.conf import settings

_database = {**environ.Env().db("DATABASE_URL"), "OPTIONS": {"pool": {"max_size": 26, "timeout": 60}}}
_layer = {"BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer", "CONFIG": {"hosts": [os.environ["REDIS_URL"]]}}
settings.configure(
    ROOT_URLCONF=__name__,
    ALLOWED_HOSTS=["127.0.0.1"],
    DATABASES={"default": _database},
    CHANNEL_LAYERS={"default": _layer},
)

from channels.generic.websocket import AsyncJsonWebsocketConsumer  # noqa: E402
from channels.layers import get_channel_layer  # noqa: E402
from channels.routing import ProtocolTypeRouter  # noqa: E402
from django.core.asgi import get_asgi_application  # noqa: E402
from django.db import models, transaction  # noqa: E402
from django.http import HttpRequest, JsonResponse  # noqa: E402
from django.urls import path  # noqa: E402

django_application = get_asgi_application()


class Auction(models.Model):
    class Meta:
        app_label = "textbook"


class Bid(models.Model):
    auction = models.ForeignKey(Auction, models.CASCADE)
    content = models.JSONField()

    class Meta:
        app_label = "textbook"


def bid(request: HttpRequest) -> JsonResponse:
    with transaction.atomic():
        auction = Auction._default_manager.select_for_update().get(pk=1)
        Bid(auction=auction, content=json.loads(request.body)).save()
    return JsonResponse({"status": "accepted"}, status=201)


async def push(request: HttpRequest) -> JsonResponse:
    await get_channel_layer().group_send("auction", {"type": "changed", "view": json.loads(request.body)})
    return JsonResponse({})


class Follower(AsyncJsonWebsocketConsumer):
    async def connect(self) -> None:
        await self.channel_layer.group_add("auction", self.channel_name)
        await self.accept()

    async def changed(self, event: dict[str, Any]) -> None:
        await self.send_json({"type": "view", "view": event["view"]})


urlpatterns = [path("bid", bid), path("push", push)]
application = ProtocolTypeRouter({"http": django_application, "websocket": Follower.as_asgi()})
