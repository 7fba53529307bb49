"""What axe-core finds on a page, in both themes."""

from axe_playwright_python.base import AXE_SCRIPT

# Only contrast depends on the theme, so it alone is checked twice.
AUDIT = """async (scope) => {
    const { dataset } = document.documentElement;
    const own = dataset.theme;
    const found = [];
    const other = [own === "dark" ? "light" : "dark", { runOnly: ["color-contrast"] }];
    for (const [theme, rules] of [[own, {}], ...(scope.bothThemes ? [other] : [])]) {
        dataset.theme = theme;
        const options = { ...rules, resultTypes: ["violations"] };
        const { violations } = await axe.run(scope.within, options);
        for (const { id, impact, nodes } of violations) {
            if (impact !== "serious" && impact !== "critical") continue;
            found.push(`${id} (${theme}) at ${nodes[0].target}: ${nodes[0].failureSummary}`);
        }
    }
    dataset.theme = own;
    return found;
}"""


def faults(page, within="html", both_themes=True):
    """Those that are serious or critical."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate(AUDIT, {"within": within, "bothThemes": both_themes})
