from django.apps import AppConfig


class RollingStockConfig(AppConfig):
    name = "rolling_stock"

    def ready(self) -> None:
        from rescheduling.traffic import followers
        from rolling_stock import actions

        followers.OPENERS.append(actions.open_day)
        followers.VETOES.append(actions.veto)
        followers.register("stock", actions.follow)
        followers.SOLVERS["stock-return"] = actions.plan_return
