"""The pages and the API of crews."""

from django.urls import path

from crew import views
from crew.api import handheld, office
from rescheduling.traffic.urls import DAY, RAILWAY

app_name = "crew"
urlpatterns = [
    path(f"{DAY}duties/", office.Duties.as_view(), name="duties"),
    path(f"{DAY}duty-drafts/", office.Drafts.as_view(), name="drafts"),
    path(f"{DAY}seen-crew-warnings/", office.SeenWarnings.as_view(), name="seen"),
    path(f"{DAY}assignments/", office.Assignments.as_view(), name="assignments"),
    path(f"{RAILWAY}crew-members/", office.Members.as_view(), name="members"),
    path(f"{RAILWAY}crew-members/<int:member>/", office.OneMember.as_view(), name="member"),
    path(f"{RAILWAY}my-duty/", handheld.Handheld.as_view(), name="my-duty"),
    path(f"{RAILWAY}my-duty/keys/", handheld.Keys.as_view(), name="keys"),
    path(f"{RAILWAY}my-duty/practice/", handheld.TakeOver.as_view(), name="take-over"),
    path("<slug:railway>/crews/", views.desk, name="desk"),
    path("<slug:railway>/handheld/", views.handheld, name="handheld"),
    path("<slug:railway>/handheld/manifest.json", views.manifest, name="manifest"),
    path("<slug:railway>/handheld/worker.js", views.worker, name="worker"),
]
