"""Who may connect and what they may do: roles, users and certificates."""
