"""A database backend: Django's for PostgreSQL, with a pool that is quick about outages."""
