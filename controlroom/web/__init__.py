"""The web around the apps: signing in, people, health, and what guards every request."""
