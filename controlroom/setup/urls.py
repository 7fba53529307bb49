"""The set-up pages. A railway that does not exist yet has no slug, so it is under `account`."""

from django.urls import path

from controlroom.setup.views import line, starting, uploads

app_name = "setup"
urlpatterns = [
    path("account/railways/new/", uploads.new_railway, name="new"),
    path("account/uploads/<int:number>/", uploads.upload, name="upload"),
    path("account/uploads/<int:number>/progress/", uploads.progress, name="progress"),
    path("<slug:railway>/set-up/", line.line, name="page"),
    path("<slug:railway>/set-up/files/", uploads.files, name="files"),
    path("<slug:railway>/set-up/forget/", line.forget, name="forget"),
    path("<slug:railway>/set-up/go-live/", starting.go_live, name="go-live"),
    path("<slug:railway>/set-up/simulate/", starting.simulate, name="simulate"),
    path("<slug:railway>/set-up/remove/", starting.remove, name="remove"),
]
