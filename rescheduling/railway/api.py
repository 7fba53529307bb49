"""The API's starting point: which railways the caller has."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from rescheduling.railway.models import Membership
from rescheduling.railway.roles import RIGHTS, Role
from rescheduling.railway.text import Text


class TextSerializer(serializers.Serializer[Text]):
    en = serializers.CharField()
    ja = serializers.CharField()


class RailwaySerializer(serializers.Serializer[object]):
    slug = serializers.SlugField(source="railway.slug")
    name = TextSerializer(source="railway.name")
    timezone = serializers.CharField(source="railway.timezone")
    simulated = serializers.BooleanField(source="railway.simulated")
    now = serializers.DateTimeField(source="railway.now", help_text="The railway's own clock.")
    speed = serializers.FloatField(source="railway.speed", help_text="Of that clock; 0 is paused.")
    role = serializers.ChoiceField([role.value for role in Role])
    rights = serializers.ListField(child=serializers.ChoiceField(list(RIGHTS)))


class RailwayList(APIView):
    permission_classes = (IsAuthenticated,)

    @extend_schema(operation_id="railways_list", responses=RailwaySerializer(many=True))
    def get(self, request: Request) -> Response:
        """The railways on which the caller has a role."""
        memberships = Membership.objects.filter(user_id=request.user.pk or 0)
        ordered = memberships.select_related("railway").order_by("railway__slug")
        return Response(RailwaySerializer(ordered, many=True).data)
