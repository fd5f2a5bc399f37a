package model

// featureFormats are the formats of product lines.
var featureFormats = []format{}
