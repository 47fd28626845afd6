"""The building blocks of requests and responses, each able to make its engine object."""
