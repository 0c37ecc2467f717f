{
  "state_dir": "state",
  "timezone": "UTC",
  "gateway": {
    "name": "VENTGATE",
    "facility": "GENERAL",
    "eui64": "0200000000000001"
  },
  "identifier_systems": {
    "GENERAL": "https://general.example/mrn"
  },
  "beds": [
    {
      "id": "micu-12",
      "location": {
        "unit": "MICU",
        "room": "12",
        "bed": "A"
      },
      "device": {
        "eui64": "020000000000010C"
      },
      "source": {
        "type": "tcp",
        "host": "127.0.0.1",
        "port": 4001
      }
    },
    {
      "id": "micu-13",
      "location": {
        "unit": "MICU",
        "room": "13",
        "bed": "A"
      },
      "device": {
        "eui64": "020000000000010D"
      },
      "source": {
        "type": "tcp",
        "host": "127.0.0.1",
        "port": 4002
      }
    }
  ],
  "destinations": [
    {
      "id": "engine",
      "type": "mllp",
      "host": "127.0.0.1",
      "port": 2575,
      "profile": "own.yaml"
    },
    {
      "id": "ehr",
      "type": "fhir",
      "url": "http://127.0.0.1:8080/fhir",
      "profile": "fhir-pocd"
    }
  ],
  "window": "15s",
  "adt": {
    "listen": "127.0.0.1:0"
  },
  "console": {
    "listen": "127.0.0.1:0"
  }
}