"""The project: settings, sign-in, the command, the demo, and whatever joins several apps."""
