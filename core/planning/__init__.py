"""How often quiet windows come and how long they last: Oumellal (2023), chapter 3."""
