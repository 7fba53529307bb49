"""Every page and API route, with every method, for every role and for no one."""

from django.db import transaction

from rescheduling.railway.roles import RIGHTS, Role
from rescheduling.traffic.decision import KINDS
from tests.security import rules
from tests.security.rules import ADMINISTRATOR, NO_ONE, OUTSIDER
from tests.security.world import bearer, cookie, routes, savepoint

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")


class Walker:
    def __init__(self, client, railway, outsider, show):
        self.client, self.ids = client, railway.ids
        people = {role.value: railway.user(role.value) for role in Role} | {OUTSIDER: outsider}
        self.callers = {NO_ONE: {}} | {name: show(user) for name, user in people.items()}

    def ask(self, route, method, caller):
        """Whatever it changes is undone, so that each caller meets the same railway."""
        address = f"{route.address(self.ids)}?station=C"
        self.client.cookies.clear()
        with savepoint():
            headers = self.callers[caller]
            answer = self.client.generic(method, address, "{}", "application/json", headers=headers)
            transaction.set_rollback(True)
        assert answer.status_code != 500
        sent_to_sign_in = answer.get("Location", "").startswith("/account/sign-in/?next=")
        return 401 if sent_to_sign_in else answer.status_code

    def admitted(self, route, method):
        statuses = {caller: self.ask(route, method, caller) for caller in self.callers}
        if "railway" in route.arguments:
            assert statuses[OUTSIDER] != 403, f"{route.name} tells that the railway exists"
        return {caller for caller, status in statuses.items() if status not in (401, 403, 404, 405)}


def test_each_route_has_a_rule_and_each_rule_a_route():
    assert sorted(route.name for route in routes()) == sorted(rules.ROUTES)


def test_each_route_admits_exactly_whom_its_rule_names(client, coast, make_railway, make_user):
    walker = Walker(client, coast, make_user(make_railway("hill"), ADMINISTRATOR), cookie)
    found, expected = {}, {}
    for route in routes():
        rule, is_page = rules.ROUTES[route.name], not route.address(coast.ids).startswith("/api/")
        for method in METHODS:
            if method in rule or walker.ask(route, method, ADMINISTRATOR) != 405:
                found[route.name, method] = walker.admitted(route, method)
                # A page with a form shows itself, whatever the method.
                expected[route.name, method] = rule.get(
                    method, rule["GET"] if is_page and "GET" in rule else rules.SHUT
                )
    assert found == expected


def test_a_token_has_its_owners_roles_and_opens_no_page(client, coast, make_railway, make_user):
    walker = Walker(client, coast, make_user(make_railway("hill"), ADMINISTRATOR), bearer)
    for route in routes():
        is_page = not route.address(coast.ids).startswith("/api/")
        for method, allowed in rules.ROUTES[route.name].items():
            # Those who are let in go on as they do with a session, which is the slow part.
            shut_out = rules.ANYONE - allowed
            for caller in {ADMINISTRATOR} if is_page and shut_out else shut_out:
                assert walker.ask(route, method, caller) in (401, 403, 404), (route, method, caller)


def test_a_simulation_lets_staff_practise(client, coast, make_railway, make_user):
    coast.start_simulation()
    walker = Walker(client, coast, make_user(make_railway("hill"), ADMINISTRATOR), cookie)
    named = {route.name: route for route in routes()}
    for name, rule in rules.IN_A_SIMULATION.items():
        assert {method: walker.admitted(named[name], method) for method in rule} == rule


def test_each_kind_of_decision_is_for_whom_its_rule_names(coast):
    ruled = {kind: who for who, kinds in rules.DECISIONS.items() for kind in kinds}
    expected = dict.fromkeys(KINDS, rules.DISPATCH) | ruled
    assert {name: RIGHTS[kind.right] for name, kind in KINDS.items()} == expected
    for decision in (
        {"kind": "hold", "call": {"train": "11"}},
        {"kind": "crew_absent", "duty": "D2"},
        {"kind": "return_to_use", "formation": "S1"},
        {"kind": "withdrawal", "entry": coast.day.entries.get(routine=False).revision},
    ):
        refused = {r for r in Role if coast.send(decision, role=r.value).status_code == 403}
        assert set(Role) - refused == expected[decision["kind"]]
