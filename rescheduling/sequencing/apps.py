from django.apps import AppConfig


class SequencingConfig(AppConfig):
    name = "rescheduling.sequencing"

    def ready(self) -> None:
        from rescheduling.sequencing import actions
        from rescheduling.traffic import followers

        followers.register(actions.SOURCE, actions.follow)
        followers.SOLVERS[actions.SOURCE] = actions.find_questions
