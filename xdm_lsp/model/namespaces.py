"""The identity namespaces that every organization has."""

from typing import NamedTuple


class Namespace(NamedTuple):
    summary: str
    id: int | None = None


IDENTITY_NAMESPACES = {
    "Email": Namespace("an e-mail address", 6),
    "Phone": Namespace("a phone number", 7),
    "ECID": Namespace("the Experience Cloud ID", 4),
    "Email_LC_SHA256": Namespace("an e-mail address in lower case, hashed"),
    "Phone_E.164": Namespace("a phone number in the E.164 form"),
    "Phone_SHA256": Namespace("a phone number, hashed"),
    "Phone_SHA256_E.164": Namespace("a phone number in the E.164 form, hashed"),
    "AAID": Namespace("the legacy visitor id of Adobe Analytics"),
    "AdCloud": Namespace("an id of Adobe Advertising", 411),
    "CORE": Namespace("an id of Audience Manager", 0),
    "TNTID": Namespace("an id of Adobe Target", 9),
    "GAID": Namespace("Google's advertising id", 20914),
    "GCLID": Namespace("Google's click id"),
    "IDFA": Namespace("Apple's id for advertisers", 20915),
    "WAID": Namespace("Windows's advertising id", 8),
    "APNS": Namespace("a token of Apple's push notifications"),
    "FCM": Namespace("a token of Firebase Cloud Messaging"),
}
