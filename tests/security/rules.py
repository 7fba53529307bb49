"""Who may use each route. It is written out, and not taken from the product's own table."""

DISPATCHER, STATION, DEPOT, OFFICE = "dispatcher", "station", "depot", "crew_office"
CREW, VIEWER, ADMINISTRATOR = "crew", "viewer", "administrator"
OUTSIDER = "outsider"  # another railway's administrator
NO_ONE = "no one"  # not signed in

ADMIN = frozenset({ADMINISTRATOR})
DISPATCH = ADMIN | {DISPATCHER}
STATIONS = DISPATCH | {STATION}
DEPOTS = DISPATCH | {DEPOT}
OFFICES = DISPATCH | {OFFICE}
DESKS = DISPATCH | {STATION, DEPOT, OFFICE}
VIEW = DESKS | {VIEWER}
STAFF = DESKS | {CREW}
SIGNED_IN = VIEW | {CREW, OUTSIDER}
ANYONE = SIGNED_IN | {NO_ONE}
SHUT = frozenset()

ROUTES = {
    "home": {"GET": SIGNED_IN},
    "healthz": {"GET": ANYONE},
    "healthz-live": {"GET": ANYONE},
    "healthz-all": {"GET": ANYONE},
    "metrics": {"GET": SHUT},  # it has a token of its own
    "sign-in": {"GET": ANYONE, "POST": ANYONE},
    "sign-out": {"POST": SIGNED_IN, "OPTIONS": SIGNED_IN},
    "pick-role": {"POST": SHUT},  # but in the demo
    "preferences": {"POST": ANYONE},
    "railways": {"GET": SIGNED_IN},
    "password": {"GET": SIGNED_IN, "POST": SIGNED_IN},
    "tokens": {"GET": SIGNED_IN, "POST": SIGNED_IN},
    "revoke-token": {"POST": ADMIN},  # its owner
    "schema": {"GET": ANYONE, "OPTIONS": ANYONE},
    "api-docs": {"GET": ANYONE},
    "api-railways": {"GET": SIGNED_IN, "OPTIONS": SIGNED_IN},
    "simulation": {"GET": VIEW, "POST": DISPATCH},
    "people": {"GET": ADMIN, "POST": ADMIN},
    "person": {"POST": ADMIN},
    "setup:new": {"GET": ADMIN | {OUTSIDER}, "POST": ADMIN | {OUTSIDER}},
    "setup:upload": {"GET": ADMIN, "POST": ADMIN},  # its sender
    "setup:progress": {"GET": ADMIN},
    "setup:page": {"GET": ADMIN, "POST": ADMIN},
    "setup:files": {"GET": ADMIN, "POST": ADMIN},
    "setup:forget": {"POST": ADMIN},
    "setup:go-live": {"POST": ADMIN},
    "setup:simulate": {"POST": ADMIN},
    "setup:remove": {"POST": ADMIN},
    "workbook:xlsx": {"GET": VIEW},
    "workbook:zip": {"GET": VIEW},
    "workbook:tods": {"GET": VIEW},
    "workbook:import": {"POST": ADMIN},
    "feeds:health": {"GET": VIEW},
    "feeds:incoming": {"POST": DISPATCH},
    "feeds:published": {"GET": VIEW},  # until it is opened
    "feeds:page": {"GET": VIEW},
    "feeds:publication": {"POST": ADMIN},
    "feeds:change": {"POST": ADMIN},
    "traffic:days": {"GET": VIEW},
    "traffic:day-file": {"GET": VIEW},
    "traffic:timetable": {"GET": VIEW},
    "traffic:forecast": {"GET": VIEW},
    "traffic:call": {"GET": VIEW},
    "traffic:log": {"GET": VIEW},
    "traffic:table": {"GET": VIEW},
    "traffic:bulletin": {"GET": VIEW},
    "traffic:job": {"GET": VIEW, "DELETE": DISPATCH | {DEPOT}},  # the depot started this one
    "traffic:decisions": {"POST": VIEW},  # and then DECISIONS
    "traffic:previews": {"POST": DESKS},
    "traffic:reports": {"POST": STATIONS},
    "traffic:desk": {"GET": VIEW},
    "traffic:diagram": {"GET": VIEW},
    "traffic:diagram-svg": {"GET": VIEW},
    "traffic:order-sheet": {"GET": VIEW},
    "shunting:stations": {"GET": VIEW},
    "shunting:shunting": {"GET": VIEW, "POST": STATIONS},
    "shunting:patterns": {"GET": VIEW, "POST": STATIONS, "DELETE": STATIONS},
    "shunting:sheet": {"GET": VIEW, "POST": STATIONS},
    "shunting:desk": {"GET": VIEW},
    "recovery:search": {"GET": VIEW, "POST": DISPATCH},
    "recovery:first-part": {"POST": DISPATCH},
    "recovery:patterns": {"GET": VIEW, "POST": DISPATCH},
    "recovery:desk": {"GET": VIEW},
    "passengers:passengers": {"GET": VIEW},
    "passengers:provisional": {"GET": VIEW},
    "passengers:connections": {"POST": DISPATCH},
    "passengers:settings": {"GET": VIEW, "POST": DISPATCH},
    "passengers:demand": {"POST": DISPATCH, "DELETE": DISPATCH},
    "passengers:desk": {"GET": VIEW},
    "punctuality:records": {"GET": VIEW, "POST": DISPATCH, "DELETE": DISPATCH},
    "punctuality:stop-visits": {"GET": VIEW},
    "punctuality:scores": {"GET": VIEW},
    "punctuality:ranking": {"GET": VIEW},
    "punctuality:point": {"GET": VIEW},
    "punctuality:spread": {"GET": VIEW},
    "punctuality:desk": {"GET": VIEW},
    "notices:notices": {"GET": VIEW},
    "notices:table": {"GET": VIEW},
    "notices:relays": {"POST": STATIONS},
    "notices:drafts": {"GET": VIEW},
    "notices:link-failures": {"GET": VIEW},
    "notices:register": {"GET": VIEW, "POST": ADMIN},
    "notices:terminal": {"DELETE": ADMIN},
    "notices:monitor": {"GET": VIEW},
    "notices:slip": {"GET": VIEW},
    "notices:terminals": {"GET": VIEW},
    "notices:choose-cab": {"GET": SHUT},
    "notices:cab": {"GET": ANYONE},  # an empty frame
    "notices:display": {"GET": ANYONE},
    "rolling_stock:formations": {"GET": VIEW},
    "rolling_stock:change-support": {"GET": VIEW},
    "rolling_stock:repairs": {"POST": DEPOTS},
    "rolling_stock:empty-moves": {"POST": DEPOTS},
    "rolling_stock:grid": {"GET": VIEW, "POST": VIEW},
    "rolling_stock:workbook": {"GET": VIEW, "POST": VIEW},
    "rolling_stock:returns": {"POST": DEPOTS},
    "rolling_stock:monitor": {"GET": VIEW},
    "rolling_stock:roster": {"GET": VIEW},
    "crew:duties": {"GET": VIEW},
    "crew:drafts": {"POST": OFFICES},
    "crew:seen": {"POST": OFFICES},
    "crew:assignments": {"POST": OFFICES},
    "crew:members": {"GET": OFFICES, "POST": OFFICES},
    "crew:member": {"POST": OFFICES, "DELETE": OFFICES},
    "crew:my-duty": {"GET": STAFF, "POST": STAFF},
    "crew:keys": {"POST": STAFF},
    "crew:take-over": {"POST": STAFF},
    "crew:desk": {"GET": VIEW},
    "crew:handheld": {"GET": STAFF},
    "crew:manifest": {"GET": ANYONE},
    "crew:worker": {"GET": ANYONE},
}

IN_A_SIMULATION = {
    "notices:choose-cab": {"GET": STAFF},
    "notices:register": {"POST": STAFF},
}

# Any other kind is the dispatcher's alone.
DECISIONS = {
    STATIONS: {"station_plan", "shunt_mark"},
    OFFICES: {"change_duties", "crew_absent", "crew_late", "set_labour_rules"},
    DEPOTS: {
        *("out_of_use", "return_to_use", "reserve", "inspected", "switch_warning"),
        *("assign_workings", "request_repair", "formation_seen"),
    },
}

TERMINAL = "terminal"  # one of this railway's, with its own token
SOCKETS = {
    "ws/<slug:railway>/": VIEW,
    "ws/<slug:railway>/terminal/": frozenset({TERMINAL}),
}
