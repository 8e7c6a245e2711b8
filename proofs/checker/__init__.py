"""The independent certificate checker."""
