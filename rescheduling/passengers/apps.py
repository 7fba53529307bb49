from django.apps import AppConfig


class PassengersConfig(AppConfig):
    name = "rescheduling.passengers"

    def ready(self) -> None:
        from rescheduling.passengers import actions
        from rescheduling.sequencing.actions import WEIGHTS
        from rescheduling.traffic import followers

        followers.APPRAISERS.append(actions.appraise)
        followers.SOLVERS["connections"] = actions.find_connections
        WEIGHTS.append(actions.load_weights)
