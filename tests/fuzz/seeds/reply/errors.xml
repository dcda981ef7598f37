<errors xmlns="urn:ietf:params:xml:ns:lost1"><notFound/><serviceNotImplemented/><locationInvalid/></errors>
