"""One light for several stations, through an MQTT broker."""
