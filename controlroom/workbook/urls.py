"""The API of the workbook. Its page is one of set-up's."""

from django.urls import path

from controlroom.workbook import api

_RAILWAY = "api/v1/railways/<slug:railway>/"

app_name = "workbook"
urlpatterns = [
    path(f"{_RAILWAY}workbook.xlsx", api.Workbook.as_view(), name="xlsx"),
    path(f"{_RAILWAY}workbook.zip", api.Folder.as_view(), name="zip"),
    path(f"{_RAILWAY}tods.zip", api.Tods.as_view(), name="tods"),
    path(f"{_RAILWAY}workbook/", api.Import.as_view(), name="import"),
]
