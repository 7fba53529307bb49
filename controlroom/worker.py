"""The Celery app with Django and every app's tasks: `celery -A controlroom.worker worker`."""

import os

# Celery looks for this when its app is made.
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "controlroom.settings")

from controlroom.celery import app

app.autodiscover_tasks()
