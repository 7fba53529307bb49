"""The whole railway as a workbook, and TODS: what joins the plan to crews, stock and demand."""
