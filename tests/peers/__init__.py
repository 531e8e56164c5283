"""Meters and an RS485 line to check Meterscope against. They share no code or data with the app."""
