"""The API's scenarios and studies."""
