"""Watching a job, and stopping it."""

from typing import ClassVar

from django.shortcuts import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from rescheduling.railway import access
from rescheduling.traffic import jobs, wire
from rescheduling.traffic.api.base import DayView
from rescheduling.traffic.api.schema import operation


class OneJob(DayView):
    needs: ClassVar = {"GET": "view", "DELETE": "view"}

    @operation("job", "jobs", wire.JobRow)
    def get(self, request: Request, railway: str, date: str, job: int) -> Response:
        """Its state, and its best result so far."""
        return Response(jobs.row(get_object_or_404(self.day.jobs, pk=job)))

    @operation("stop_job", "jobs", wire.JobRow)
    def delete(self, request: Request, railway: str, date: str, job: int) -> Response:
        """Stop it. Only a dispatcher may stop someone else's."""
        found = get_object_or_404(self.day.jobs, pk=job)
        if found.author_id != self.author.pk:
            access.require(self.author, railway, "dispatch")
        jobs.stop(found)
        return self.get(request, railway, date, job)
