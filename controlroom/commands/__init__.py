"""The commands. Each module stays light to import, since all of them load for any one."""
