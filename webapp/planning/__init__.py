"""Before there is any data: checks of sensor sets, plans for new ones, and scenarios."""
