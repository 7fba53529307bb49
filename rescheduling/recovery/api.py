"""The API behind the recovery desk. A plan is accepted by sending its steps as decisions."""

import re
from typing import ClassVar

from django.http import Http404
from rest_framework.exceptions import ParseError
from rest_framework.request import Request
from rest_framework.response import Response

from rescheduling.recovery import actions, store, wire
from rescheduling.traffic import jobs
from rescheduling.traffic.api.base import DayView
from rescheduling.traffic.api.schema import operation
from rescheduling.traffic.reading import convert
from rescheduling.traffic.wire import JobRow

_TAG = "recovery"


def _job_id(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise ParseError("`after` must be the id of a job, or 0.")
    return int(text)


class Recovery(DayView):
    needs: ClassVar = {"GET": "view", "POST": "dispatch"}

    @operation("newest_recovery_search", _TAG, JobRow)
    def get(self, request: Request, railway: str, date: str) -> Response:
        """The day's newest search, whoever started it.

        With `?after=ID`, the answer is 204 unless there is a newer one than that job.
        """
        after = request.query_params.get("after")
        if after is not None and not store.has_search_after(self.day, _job_id(after)):
            return Response(status=204)
        if job := store.newest_search(self.day):
            return Response(jobs.row(job))
        raise Http404("No plan has been asked for on this day.")

    @operation("search_for_recovery_plans", _TAG, JobRow, request=wire.Request, status=202)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Start a job whose result, which improves as it runs, is a Plans."""
        wanted = convert(request.data, wire.Request)
        return Response(actions.start_search(self.day, self.author, wanted), 202)


class FirstPart(DayView):
    needs: ClassVar = {"POST": "dispatch"}

    @operation("first_part_of_recovery_plan", _TAG, JobRow, request=wire.PartRequest, status=202)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Start a job that cuts a plan down to its next minutes. Its result is a Plans of one."""
        wanted = convert(request.data, wire.PartRequest)
        return Response(actions.start_part(self.day, self.author, wanted), 202)


class Patterns(DayView):
    needs: ClassVar = {"GET": "view", "POST": "dispatch"}

    @operation("recovery_patterns", _TAG, wire.Patterns)
    def get(self, request: Request, railway: str, date: str) -> Response:
        return Response(store.patterns_of(self.day, store.pattern_text(self.day)))

    @operation("save_recovery_patterns", _TAG, wire.Patterns, request=wire.PatternText)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """They hold for later days too. Text with a fault is refused, with every faulty line."""
        actions.save_patterns(self.day, convert(request.data, wire.PatternText).text)
        return self.get(request, railway, date)
