"""From an uploaded file to a flat, evenly lit page, with the map back to the photo."""
