// Without a validator, which would be sent this server's address.
SwaggerUIBundle({url: "/openapi?format=json", dom_id: "#api", validatorUrl: null, filter: true, defaultModelsExpandDepth: 0});
